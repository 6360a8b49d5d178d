schema: 1
student: Example student
answers: true
