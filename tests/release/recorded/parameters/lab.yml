schema: 1
title: Resampling lab
student: Example student
answers: true
